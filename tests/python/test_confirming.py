import pandas as pd
import pytest
import shoal

OPTIONS = {"window": "30d", "circles": True, "confirm": True, "deterministic": True}


@pytest.fixture
def log(root):
    return pd.read_csv(root / "examples/village.csv", dtype=str)


def rows(confirmed):
    return (
        confirmed[["step", "kind", "vertex", "community", "other", "since", "evidence"]].to_numpy().tolist()
    )


def test_a_frame_a_folder_and_a_tracker_tell_the_same(log, tmp_path):
    result = shoal.track(log, every="1d", **OPTIONS)
    assert {*result.confirmed.kind} == {"merge", "split", "move", "renumbered", "silent"}
    shoal.track(log, every="1d", out=tmp_path / "results", **OPTIONS)
    loaded = shoal.load(tmp_path / "results")
    assert rows(loaded.confirmed) == rows(result.confirmed)
    assert result.changes(since=0)["confirmed"] == loaded.changes(since=0)["confirmed"]

    tracker, steps = shoal.Tracker(**OPTIONS), []
    for day, own in log.groupby(log.timestamp.str[:10]):
        steps += rows(tracker.advance(own, until=pd.Timestamp(day) + pd.Timedelta(days=1)).confirmed)
        tracker.save(tmp_path / "tracker")
        tracker = shoal.Tracker.load(tmp_path / "tracker")
    assert steps == rows(result.confirmed)


def test_ids_keep_their_type(log):
    result = shoal.track(log.astype({"caller": "int64", "callee": "int64"}), every="1d", **OPTIONS)
    renumbered = result.confirmed.query("kind == 'renumbered'").iloc[0]
    assert {type(renumbered.vertex), type(renumbered.other)} == {int}
    assert renumbered.other in [one["other"] for one in result.vertex(renumbered.vertex)["confirmed"]]


def test_a_run_without_it_has_none_to_give(log):
    with pytest.raises(shoal.OptionError, match="confirm=True"):
        _ = shoal.track(log, every="1w").confirmed
