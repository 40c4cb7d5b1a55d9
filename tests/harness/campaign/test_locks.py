import errno
import os

import pytest

import harness
from harness.campaign.campaign import Campaign
from harness.campaign.identity import flow_name
from harness.campaign.worker import Worker
from tests.support import design


def test_a_file_system_without_flock_is_refused_by_commands_and_by_tasks(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr("fcntl.flock", flock)
    with pytest.raises(harness.InputError, match="cannot lock files"):
        harness.generate(design(), tmp_path)
    assert not list(tmp_path.iterdir())
    with pytest.raises(harness.InputError, match="cannot lock files"):
        Worker(Campaign(tmp_path, [design()])).process(flow_name(design()), lambda _: None)
