"""Whole jobs of the default method, on communities with skewed degrees and on long paths."""

import shlex
import shutil
from pathlib import Path

from harness import HERE, PYTHON, Bench, Run, shell, size_on_disk

LABELS = "--labels known.tsv --truth truth.tsv"


def learn(bench: Bench, title: str, flags: str = "") -> Run:
    run = bench.run(f"learn job.db --labels known.tsv --json {flags}")
    right = bench.run("evaluate job.db --truth truth.tsv --memory 1G --json").json()["accuracy"]
    print(
        f"  {title}: {run}, {right:.1%} right; {run.json()['iterations']} iterations, "
        f"{run.json()['bytes_read'] / 2**30:.1f} GiB read"
    )
    return run


def beside(ours: Run, title: str, peer: str) -> None:
    if not PYTHON.exists():
        print(f"  {title} needs micromamba")
        return
    run = shell(shlex.join([str(PYTHON), str(HERE / "job_peers.py"), peer]))
    seconds, right = run.json()["seconds"], run.json()["accuracy"]
    print(
        f"  {title}: {seconds:.1f} s, peak {run.peak / 2**20:.0f} MiB, {right:.1%} right; "
        f"ratio {ours.seconds / seconds:.3f}"
    )


def generate(bench: Bench, nodes: int, flags: str = "") -> None:
    bench.run(f"generate communities --nodes {nodes} {LABELS} {flags} > edges.tsv")


def jobs(bench: Bench) -> None:
    print("A million nodes, 15 million edges, 10 classes, and 1% of the nodes as seeds")
    generate(bench, 1_000_000)
    shell("tail -n +15001 edges.tsv > most.tsv; head -n 15000 edges.tsv > more.tsv")
    print("  ingest:", bench.run("ingest job.db most.tsv"))
    learn(bench, "learn --memory 128M --io direct", "--memory 128M --io direct")
    ours = learn(bench, "learn")
    print("  appending 0.1% more edges:", bench.run("ingest job.db more.tsv --append"))
    shell("cut -f1 more.tsv > ends.txt")
    print("  predicting one end of each:", bench.run("predict job.db --nodes ends.txt > predicted.tsv"))
    beside(ours, "scikit-network's DiffusionClassifier", "diffusion")
    beside(ours, "PyTorch Geometric's LabelPropagation", "propagation")
    shutil.rmtree("job.db")


def jobs_with_features(bench: Bench) -> None:
    """The graph is smaller, or the GCN alone would take longer than most benchmarks."""
    print("200,000 nodes with 64 features each")
    generate(bench, 200_000, "--features features.tsv")
    bench.run("ingest job.db edges.tsv --features features.tsv")
    beside(learn(bench, "learn"), "PyTorch Geometric's GCN", "gcn")
    shutil.rmtree("job.db")


def million_with_features(bench: Bench) -> None:
    print("A million nodes with 64 features each")
    generate(bench, 1_000_000, "--features features.tsv")
    bench.run("ingest job.db edges.tsv --features features.tsv")
    learn(bench, "learn")
    shutil.rmtree("job.db")


def long_paths(bench: Bench) -> None:
    for nodes in (1_000_000, 10_000_000):
        print(f"A path of {nodes:,} nodes, with a seed at each end")
        shell(f"paste <(seq 1 {nodes - 1}) <(seq 2 {nodes}) | {bench.tvgraph} ingest job.db -")
        Path("known.tsv").write_text(f"node\tlabel\n1\t0\n{nodes}\t1\n")
        for task in ("classify", "regress"):
            print(f"  {task}:", bench.run(f"learn job.db --labels known.tsv --task {task}"))
        shutil.rmtree("job.db")


def billion(bench: Bench) -> None:
    nodes = min(68_000_000, shutil.disk_usage(".").free // 800)  # the peak is in learning
    print(f"{nodes:,} nodes and 10 classes under --memory 1G")
    ingest = bench.run(
        f"generate communities --nodes {nodes} {LABELS} | {bench.tvgraph} ingest job.db - --memory 1G --json"
    )
    print(
        f"  generate and ingest: {ingest}; {ingest.json()['edges']:,} edges, "
        f"{size_on_disk(Path('job.db')) / 2**30:.2f} GiB"
    )
    learn(bench, "learn", "--memory 1G")
    print(
        f"  query --all: {bench.all_labels('job.db', '--memory 1G')[0]}; "
        f"on disk with the result: {size_on_disk(Path('job.db')) / 2**30:.2f} GiB"
    )
    shutil.rmtree("job.db")
