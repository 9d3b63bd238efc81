import pytest

from aftersearch.cli import main
from aftersearch.publishing.course_pack import find_browser


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The whole book on the quick preset, which executes every cell."""
    out = tmp_path_factory.mktemp("book")
    pdf = ["--pdf"] if find_browser() else []
    assert main(["build", "--preset", "quick", "--out", str(out), *pdf]) == 0
    return out
