"""Many networks on several processes, or on a dask cluster."""

import pickle

import pytest
from helpers.support import cli

import qcprop


def some_networks():
    return [qcprop.generate("allen", "A", 40 - 3 * seed, d=9, seed=seed) for seed in range(10)]


def test_jobs_keep_the_order(write):
    qcprop.write_networks(some_networks(), write("many.csp", ""))
    one, two = (cli("check", "many.csp", "-Callen", f"--jobs={jobs}").stdout for jobs in (1, 2))
    assert one == two
    assert [line.split(":")[0] for line in two.splitlines()] == [n.name for n in some_networks()]


def test_a_dask_cluster():
    distributed = pytest.importorskip("distributed", reason="needs the extra dask")
    expected = [qcprop.check(network, scenario=True) for network in some_networks()]
    assert pickle.loads(pickle.dumps(expected)) == expected
    with (
        distributed.LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster,
        distributed.Client(cluster) as client,
    ):
        found = qcprop.map_networks(
            qcprop.check, some_networks(), executor=client.get_executor(), scenario=True
        )
        assert list(found) == expected
