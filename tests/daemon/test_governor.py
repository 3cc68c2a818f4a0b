from edgecw.daemon.governor import Governor
from edgecw.stations.orders import MOST_GLANCES_PER_S, Orders
from edgecw.stations.skim import Load


def settle(governor, orders, stations, each_s):
    """Runs a board that takes `each_s` to read one station, and gives each state that the orders went through."""
    states = []
    for _ in range(80):
        slowed = len(orders.spotted) * bool(orders.skipped_windows)
        due = stations - slowed + slowed // (orders.skipped_windows + 1)
        read = min(due, orders.max_stations)
        governor.account(each_s * (read + 2.048 * orders.glances_per_s), 2.048, Load(read, slowed, due - read))
        states.append((orders.skipped_windows, orders.max_stations))
    return states


def test_it_settles_on_what_the_board_can_do_and_recovers():
    governor = Governor(orders := Orders())
    assert settle(governor, orders, 32, 0.2)[-1][1] in range(5, 9)
    assert settle(governor, orders, 32, 0.01)[-1] == (0, 32)
    assert orders.glances_per_s == MOST_GLANCES_PER_S


def test_spotted_stations_are_read_less_often_before_any_is_dropped():
    governor = Governor(orders := Orders(max_stations=700, spotted=frozenset(range(150))))
    assert {most for _, most in settle(governor, orders, 200, 0.012)} == {700}
    assert orders.skipped_windows > 0
    states = settle(governor, orders, 200, 0.05)
    assert states[-1][1] < 50 and all(skipped == 3 for skipped, most in states if most < 700)


def test_a_slow_board_glances_less_often():
    governor = Governor(orders := Orders())
    settle(governor, orders, 1, 0.5)
    assert 0 < orders.glances_per_s < 1.2 and orders.max_stations == 32
