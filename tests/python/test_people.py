"""Profiles and exposure from Python."""

import pickle

import pandas as pd
import pytest
import shoal


def test_a_result_a_folder_and_a_tracker_agree(calls, tmp_path):
    result = shoal.track(calls, every="1w", half_life="7d", profiles=True, out=tmp_path / "out")
    pd.testing.assert_frame_equal(result.profiles, shoal.load(tmp_path / "out").profiles, check_dtype=False)
    with pytest.raises(shoal.OptionError, match="profiles=True"):
        _ = shoal.detect(calls).profiles

    tracker = shoal.Tracker(half_life="7d")
    tracker.advance(pd.read_csv(calls, dtype=str), until="2024-04-01")
    ours, theirs = (
        frame.set_index("vertex").sort_index()[["contacts", "weight", "last_seen"]]
        for frame in (tracker.profiles, result.profiles)
    )
    pd.testing.assert_frame_equal(ours, theirs)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(tracker)).profiles, tracker.profiles)


def test_a_tracker_ranks_by_exposure():
    tracker = shoal.Tracker()
    assert tracker.profiles.empty and tracker.near().empty
    tracker.update(added=[("ann", 1, 3), (1, 2, 1), (2, 3, 1), (8, 9, 1)])
    with pytest.warns(UserWarning, match="'1'"):
        ranking = tracker.near(["ann", "1"], top=3)
    assert ranking[["vertex", "exposure", "nearest"]].to_numpy().tolist()[:2] == [
        [1, 0.75, "ann"],
        [2, 0.1875, "ann"],
    ]
    assert ranking.nearest[2] is None
    with pytest.raises(shoal.OptionError, match="confirm"):
        tracker.near(silent=True)


def test_a_failed_removal_names_its_edge():
    tracker = shoal.Tracker()
    tracker.update(added=[("ann", 1), (1, 2)])
    with pytest.raises(shoal.InputError, match=r"edge \(.ann., 2\): there is no such edge"):
        tracker.update(added=[(1, 5)], removed=[(1, 2), ("ann", 2)])
    assert set(tracker.profiles.last_seen) == {"0"}
