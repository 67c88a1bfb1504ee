from tests.support.loading import load as load
