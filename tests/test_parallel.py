import os

import pytest

from flareseis.parallel import in_order


def test_a_killed_worker_is_an_error_and_no_hang():
    with pytest.raises(ChildProcessError, match="worker process was killed"):
        list(in_order(os._exit, [1, 1, 1], jobs=2))
