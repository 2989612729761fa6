from tests.quick import choose

BIG = [f"big.py::test_{number}[{case}]" for number in range(5) for case in range(40)]
SMALL = [f"small_{number}.py::test_it" for number in range(3)]


def test_a_large_file_does_not_crowd_out_the_others():
    chosen = choose(BIG + SMALL, 4)
    assert len(chosen) == 4
    assert chosen > set(SMALL)


def test_every_function_runs_before_any_has_a_second_case():
    assert len({name.partition("[")[0] for name in choose(BIG + SMALL, 8)}) == 8


def test_the_order_of_collection_changes_nothing():
    assert choose(BIG + SMALL, 20) == choose(SMALL + BIG[::-1], 20)
