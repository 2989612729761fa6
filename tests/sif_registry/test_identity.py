"""Which stored part each part of a new design is. The expected pairs are those that each case is built to have."""

from copy import deepcopy

import pytest

from sif_registry.design.identity import identify, identify_steps, with_ids, without_ids


def group(*tags, device=None, **more):
    element = {"instruments": list(tags)} if tags else {"device": device}
    return {"voting": f"1oo{len(tags) or 1}", "channel": [element], **more}


def design(*groups, role="final_element"):
    return {"subsystems": [{"role": role, "groups": list(groups)}]}


def groups_of(data):
    return [each for subsystem in data["subsystems"] for each in subsystem["groups"]]


def predecessors(new, old):
    ids = [each["id"] for each in groups_of(with_ids(old))]
    found = [each["id"] for each in groups_of(identify(new, old))]
    assert len(set(found)) == len(found)
    return [ids.index(each) if each in ids else None for each in found]


def test_the_ids_of_a_released_design_never_change():
    # printf '{"subsystems": [{"role": "sensor"}]}' | sha256sum, and then that hash followed by " 0"
    stored = {"subsystems": [{"role": "sensor"}]}
    assert with_ids(stored)["subsystems"][0]["id"] == "69aac3d0634d"
    assert stored == {"subsystems": [{"role": "sensor"}]}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ([group(1, name="A"), group(2, name="B")], [group(2, name="A"), group(1, name="B")], [1, 0]),
        ([group(1, 2), group(3)], [group(3), group(2, 4)], [1, 0]),
        ([group(1, name="Inlet")], [group(2, name="inlet")], [0]),
        ([group(1)], [group(2)], [None]),
        ([group(1, 2)], [group(1), group(2)], [None, None]),
        ([group(1, name="High"), group(1, name="Low")], [group(1, name="Low"), group(1, name="High")], [1, 0]),
        ([group(device=1), group(device=2)], [group(device=2, mttr=8), group(device=1, name="New")], [1, 0]),
        ([group(device=1), group(device=1)], [group(device=1, mttr=8), group(device=1, mttr=8)], [0, 1]),
        ([group(device=1, mttr=4), group(device=1)], [group(device=1), group(device=1, mttr=4)], [1, 0]),
        ([group(device=1), group(device=1)], [group(device=1)], [None]),
        ([group(device=1)], [group(device=2)], [None]),
    ],
    ids=[
        *("tags outrank names", "a shared tag", "the name", "another tag", "a split", "one tag twice", "the device"),
        *("twins in order", "twins by their settings", "one twin gone", "another device"),
    ],
)
def test_groups_without_ids_are_matched_only_on_evidence(old, new, expected):
    assert predecessors(design(*new), design(*old)) == expected


def test_a_sensor_is_not_taken_for_a_final_element():
    assert predecessors(design(group(device=1), role="sensor"), design(group(device=1))) == [None]


def test_an_id_outlasts_everything_but_an_exchange_of_tags():
    old = with_ids(design(group(1), group(2), group(device=1)))
    first, second, third = groups_of(deepcopy(old))
    first["channel"], second["channel"] = second["channel"], first["channel"]
    third |= {"name": "New", "channel": [{"device": 9}]}
    assert predecessors(design(third, first, second), old) == [2, 1, 0]


def test_a_copy_that_repeats_an_id_is_a_new_part():
    old = with_ids(design(group(device=1, name="A")))
    [original] = groups_of(old)
    new = design(deepcopy(original) | {"name": "B"}, deepcopy(original))
    assert predecessors(new, old) == [None, 0]
    assert len({each["channel"][0]["id"] for each in groups_of(identify(new, old))}) == 2


def test_the_same_design_without_its_ids_gets_them_all_back():
    differing = {"voting": "1oo2", "channels": [[{"device": 1}, {"device": 2}], [{"device": 1}]]}
    old = with_ids(design(differing, differing | {}, group(1, 2), {}))
    assert identify(without_ids(old), old) == old


def test_channels_that_come_to_differ_keep_their_element():
    old = with_ids(design({"voting": "1oo2", "channel": [{"device": 1}]}))
    new = identify(design({"voting": "1oo2", "channels": [[{"device": 1}], [{"device": 1, "mttr": 8}]]}), old)
    assert [each[0]["id"] for each in groups_of(new)[0]["channels"]] == [groups_of(old)[0]["channel"][0]["id"]] * 2


def test_a_step_without_an_id_is_known_only_by_its_name():
    old = with_ids({"steps": [{"name": "Close XV-1"}, {"name": "Vote"}]})
    vote, other = identify_steps({"steps": [{"name": "vote"}, {"name": "Close XV-2"}]}, old)["steps"]
    assert vote["id"] == old["steps"][1]["id"]
    assert other["id"] not in {step["id"] for step in old["steps"]}
