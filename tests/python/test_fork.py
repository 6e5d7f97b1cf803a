import multiprocessing

import numpy as np
import pytest
import shoal


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("runtime", ["tbb", "openmp"])
def test_a_tracker_works_in_a_forked_child(runtime):
    batches = np.random.default_rng(1).integers(0, 20000, (2, 40000, 2))
    tracker, unused = (shoal.Tracker(threads=2, runtime=runtime, deterministic=True) for _ in range(2))
    for one in (tracker, unused):
        one.update(added=batches[0])

    def in_child(answer):
        nonlocal unused
        unused = None
        fresh = shoal.Tracker(threads=2, runtime=runtime, deterministic=True)
        fresh.update(added=batches[0])
        answer.send([one.update(added=batches[1]).modularity for one in (tracker, fresh)])

    del one
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=in_child, args=(theirs,), daemon=True)
    child.start()
    assert ours.poll(120), "the child hangs"
    assert ours.recv() == 2 * [tracker.update(added=batches[1]).modularity]
