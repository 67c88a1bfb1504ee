"""The main tests of loading again, with `repo` in real Fedora in place of the stand-in."""

from tests.load.test_edits import (  # noqa: F401
    test_edits_of_bytes_descriptions_names_and_acls_all_count,
    test_nothing_of_a_work_that_was_closed_in_fedora_is_opened,
    test_overwrite_replaces_only_what_nobody_has_edited,
    test_the_records_are_closed_and_never_reach_the_store,
)
from tests.load.test_hidden_files import (  # noqa: F401
    test_a_file_that_is_moved_to_another_work_stays_withheld,
    test_a_renamed_part_does_not_free_its_file,
)
from tests.support.loading import load as load
