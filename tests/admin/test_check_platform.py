"""What `check` says of whose data it is."""

from tests.access.test_platform_setting import HOME_MADE
from tests.support.checking import Checked
from tests.support.folders import MODEL
from tests.support.platforms import ActiveFedora, Islandora


def test_a_model_alone_is_called_a_guess(tmp_path):
    checked = Checked(HOME_MADE, STATE_DIR=tmp_path)
    for said in (checked.parts("warning")["Platform"], checked.parts("FAULT")["Works"]):
        assert "on the guess" in said and 'PLATFORM = "pcdm", which opens them' in said
    assert "Valkyrie" not in checked.text and "Hyrax does not let" not in checked.text
    by_hand = Checked(HOME_MADE, STATE_DIR=tmp_path, PLATFORM="hyrax").parts("FAULT")["Works"]
    assert "Rule hyrax" in by_hand and "guess" not in by_hand
    ok = Checked(HOME_MADE, STATE_DIR=tmp_path, PLATFORM="pcdm").parts("ok")
    assert ok["Platform"] == "PCDM (1)." and ok["Works"].startswith("1 public")


def test_data_that_is_hyraxs_after_all(folder, tmp_path):
    ActiveFedora().add("open", "work").to_folder(folder)
    folder.work("private", f'{MODEL} "GenericWork"')

    def platform(name, outcome):
        return Checked(folder.path, STATE_DIR=tmp_path, PLATFORM=name).parts(outcome)["Platform"]

    assert "That is likely" in platform("auto", "warning")
    assert "this setting opens 1 such" in platform("pcdm", "warning")
    assert "guess" not in platform("hyrax", "ok")


def test_data_that_is_islandoras_after_all(folder, tmp_path):
    Islandora().add("w", "work").to_folder(folder)
    checked = Checked(folder.path, STATE_DIR=tmp_path, PLATFORM="pcdm", **Islandora.settings)
    assert 'set PLATFORM = "islandora"' in checked.parts("warning")["Platform"]
