"""What the tests of third-party VST3 hosts share."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def vst3():
    """The bundle that `cargo xtask test` names, or else the last one built."""
    built = Path(__file__).parents[2] / "target/bundled/Bourdon.vst3"
    path = Path(os.environ.get("BOURDON_VST3", built)).resolve()
    assert path.exists(), f"{path} is missing: run `cargo xtask test`"
    return str(path)
