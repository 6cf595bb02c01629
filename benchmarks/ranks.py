"""Weak scaling on more ranks than there are cores, from what each rank does and not from how long it takes."""

import math
from dataclasses import astuple, dataclass
from statistics import median

from runner import Case, Measurement, Runner, model, print_header, print_row
from wall import wall

# The paper's largest number of ranks, and the network that the estimate assumes for them.
ESTIMATED_RANKS, SECONDS_PER_MESSAGE, BYTES_PER_SECOND = 112, 2e-6, 1e9


@dataclass
class RankWork:
    """The largest figures of any rank."""

    processor_seconds: float
    messages: float
    sent_bytes: float

    @property
    def seconds(self) -> float:
        return self.processor_seconds + SECONDS_PER_MESSAGE * self.messages + self.sent_bytes / BYTES_PER_SECOND


def traffic(profile: str) -> tuple[int, int]:
    """Returns the messages and bytes in one of Open MPI's monitoring files, with those inside collectives."""
    rows = [line.split("\t") for line in profile.splitlines() if line.startswith(("E\t", "I\t"))]
    return sum(int(row[4].split()[0]) for row in rows), sum(int(row[3].split()[0]) for row in rows)


def run_metered(runner: Runner, case: Case, ranks: int) -> tuple[Measurement, RankWork]:
    stem = runner.folder / "meter"
    settings = {
        "LD_PRELOAD": runner.program.parent / "tests" / "libmpi_meter.so",
        "MPI_METER": stem,
        "OMPI_MCA_mpi_yield_when_idle": 1,
        "OMPI_MCA_pml": "ob1,monitoring",
        "OMPI_MCA_pml_monitoring_enable": 2,
        "OMPI_MCA_pml_monitoring_enable_output": 3,
        "OMPI_MCA_pml_monitoring_filename": stem,
    }
    run = runner.run(case, ranks, settings=settings)
    seconds = max(float(stem.with_suffix(f".{rank}").read_text()) for rank in range(ranks))
    sent = [traffic(stem.with_suffix(f".{rank}.prof").read_text()) for rank in range(ranks)] if ranks > 1 else [(0, 0)]
    return run, RankWork(seconds, max(messages for messages, _ in sent), max(size for _, size in sent))


def extrapolate(by_ranks: dict[int, RankWork]) -> RankWork:
    """Lets each figure go on growing by the power of the ranks that it has between the two largest runs."""
    fewer, most = sorted(by_ranks)[-2:]
    steps = math.log(ESTIMATED_RANKS / most) / math.log(most / fewer)
    pairs = zip(astuple(by_ranks[fewer]), astuple(by_ranks[most]))
    return RankWork(*(b * max(1, b / a) ** steps if a else b for a, b in pairs))


def work_columns(rounds: list[dict[int, RankWork]], ranks: int) -> list[float]:
    """Returns the medians over the rounds of the work on so many ranks, and of its efficiency."""
    work = RankWork(*(median(figures) for figures in zip(*(astuple(by_ranks[ranks]) for by_ranks in rounds))))
    efficiency = median(100 * by_ranks[1].seconds / by_ranks[ranks].seconds for by_ranks in rounds)
    return [work.processor_seconds, round(work.messages), work.sent_bytes / 1e6, round(efficiency)]


def print_series(runner: Runner, name: str, cases: dict[int, Case], round_count: int) -> None:
    runs: dict[int, Measurement] = {}
    rounds: list[dict[int, RankWork]] = [{} for _ in range(round_count)]
    for by_ranks in rounds:
        for ranks, case in cases.items():
            runs[ranks], by_ranks[ranks] = run_metered(runner, case, ranks)
        by_ranks[ESTIMATED_RANKS] = extrapolate(by_ranks)
    for ranks, run in runs.items():
        mebibytes = round(run.cycle["memory"]["largest_rank_bytes"] / 2**20)
        print_row(name, ranks, run.unknowns, run.iterations, mebibytes, *work_columns(rounds, ranks))
    print_row(name, f"{ESTIMATED_RANKS}, extrapolated", "", "", "", *work_columns(rounds, ESTIMATED_RANKS))


def main(runner: Runner, quick: bool) -> None:
    steps, level, bricks, rounds = (2, 1, 2, 1) if quick else (4, 4, 4, 3)
    columns = ["model", "ranks", "unknowns", "iterations", "memory, MiB", "outside MPI, s", "messages", "MB sent"]
    print_header("The busiest rank, with the same unknowns on each", [*columns, "estimated efficiency, %"])
    print_series(runner, "model 1", {4**k: model(1, level + k) for k in range(steps)}, rounds)
    print_series(runner, "bricks", {4**k: wall(runner, bricks << k, bricks << k, 17) for k in range(steps)}, rounds)
