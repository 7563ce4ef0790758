import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared_data():
    """Other people's real files, which the repository may not carry."""
    folder = Path(os.environ.get("PIPEWARDEN_SHARED_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"real sample files not found at {folder}; set PIPEWARDEN_SHARED_DATA")
    return folder
