"""Contact pairs, analytical rigid surfaces and pre-tension sections of decks, against closed forms."""

import math

import pytest
from decks import grid, solid, step, table
from harness import on_all_ranks
from pytest import approx

EXACT = "Solver/Tolerance=1e-12"
MATERIAL = "*Material, name=m\n*Elastic\n1000., 0.\n"
LAW = "*Surface Interaction, name=i\n"
LINEAR = "*Surface Behavior, pressure-overclosure=linear\n500., 3.\n"
PAIR = "*Contact Pair, interaction=i\nupper_bottom, lower_top\n"
REVERSED = "*Contact Pair, interaction=i\nlower_top, upper_bottom\n"
NAME = "upper_bottom-lower_top"


def stack(contact, gap=0.0, thickness=1):
    """Two blocks of 2 x 1 on top of each other. Squeezing them by d takes the force 1000 d per thickness."""
    blocks = grid("lower", (2, 1), (3, 2)) + grid("upper", (2, 1), (4, 2), first=101, origin=(0, 1 + gap))
    sections = solid("lower", "m", thickness) + solid("upper", "m", thickness)
    return blocks + MATERIAL + sections + contact + "*Boundary\nlower_bottom, 1, 2\nupper_top, 1, 2\n"


def down(distance):
    return f"*Boundary\nupper_top, 2, 2, {-distance}"


def reactions(result, name="lower_bottom", component="fy"):
    return [values["reactions"][name][component] for values in result.last["steps"].values()]


def node(result, number):
    return [row for row in table(result, "nodes.csv") if row["node"] == number]


def adjusted(value):
    return LAW + PAIR.replace("=i", f"=i, adjust={value}")


NODES = "*Surface, name=points, type=node\nupper_bottom\n"
CLEARANCE = "*Clearance, slave=upper_bottom, master=lower_top, value=0.004\n"
SQUEEZED = {  # the contact, the gap, and the force after a travel of 0.01
    "gap": (LAW + "1.,\n*Surface Behavior, penalty\n1e4, 0.\n" + PAIR.replace("=i", "=i, type=mortar"), 0.002, 8),
    "overlap": (LAW + PAIR + REVERSED, -0.002, 12),
    "nodes": (NODES + LAW + PAIR.replace("upper_bottom", "points"), 0.002, 8),
    "linear": (LAW + LINEAR + PAIR, 0, 2 * 0.01 / (2 / 1000 + 1 / 500)),
    "linear twice": (LAW + LINEAR + PAIR + REVERSED, 0, 2 * 0.01 / (2 / 1000 + 1 / 1000)),
    "adjusted gap": (adjusted(0.003), 0.002, 10),
    "gap beyond adjust": (adjusted(0.001), 0.002, 8),
    "adjusted overlap": (adjusted(0), -0.002, 10),
    "adjusted set": (adjusted("upper_bottom"), 0.002, 10),
    "clearance": (LAW + PAIR + CLEARANCE, -0.002, 6),
    "negative clearance": (LAW + PAIR + "*Clearance, secondary=upper_bottom, main=lower_top, value=-0.004\n", 0.1, 14),
}


@pytest.mark.parametrize("name", SQUEEZED)
def test_a_pair_carries_pressure_once_its_gap_is_closed(run_deck, name):
    contact, gap, force = SQUEEZED[name]
    result = run_deck(stack(contact, gap) + step(down(0.01)) + step(down(-0.01)), EXACT)
    assert reactions(result) == approx([force, 0], abs=1e-6) and result.err == ""
    assert len(result.last["steps"]["1"]["contacts"]) == 1
    assert ("penalty stiffness of i is not used" in result.out) == (name == "gap")


def test_the_thickness_of_an_interaction_scales_its_slope(run_deck):
    def squeezed(line):
        return run_deck(stack(LAW + line + LINEAR + PAIR, thickness=2) + step(down(0.01)), EXACT)

    assert reactions(squeezed("")) == approx([4 * 0.01 / (2 / 1000 + 1 / 500)])
    thin = squeezed("1.\n")
    assert reactions(thin) == approx([4 * 0.01 / (2 / 1000 + 1 / 250)]) and "its slope is scaled" in thin.err


def test_an_allowable_interference_is_an_overlap_that_stays(run_deck):
    def allow(options, value=""):
        return f"*Contact Interference{options}\nupper_bottom, lower_top, {value}"

    deck = stack(LAW + PAIR, -0.01) + "*Amplitude, name=half\n0., 1., 1., 0.5\n"
    deck += step(allow(", shrink")) + step(allow(", amplitude=half", 0.008)) + step()
    deck += step(allow(", amplitude=half", -0.008)) + step(allow("", 0.008))
    deck += step(allow(", amplitude=half", 0.008)) + step("*Contact Interference, op=new")
    assert reactions(run_deck(deck, EXACT)) == approx([10, 6, 6, 14, 10, 6, 10])


RUBBING = stack(LAW + "*Friction, slip tolerance=0.005\n0.25,\n" + PAIR).replace("upper_top, 1, 2", "upper_top, 1")
PRESS = "*Dsload\nupper_top, P, 1."


def drag(distance, options=""):
    return f"*Boundary{options}\nupper_top, 1, 1, {distance}"


@on_all_ranks
def test_friction_follows_the_steps(run_deck, ranks):
    result = run_deck(RUBBING + step(PRESS) + step(drag(0.04)) + step(drag(0.02)), EXACT, ranks=ranks)
    assert reactions(result, "upper_top", "fx") == approx([0, 0.5, -0.5], abs=1e-6)
    assert result.last["steps"]["3"]["contacts"][NAME]["normal_force"] == approx(2)
    assert "sticking is rigid" in result.out and "constant rate" not in result.err


def test_static_sets_the_increments_if_there_is_friction(run_deck):
    procedures = {"*Static, direct\n0.08, 2.": 25, "*Static\n0.001, 1.": 20, "*Static\n0.3, 1.": 4}
    steps = "".join(f"*Step\n{procedure}\n{PRESS}\n*End Step\n" for procedure in procedures)
    log = run_deck(RUBBING + steps).out
    assert all(f"{k + 1}, increment {n} of {n}:" in log for k, n in enumerate(procedures.values()))
    assert "increment 2" not in run_deck(RUBBING.replace("0.25,\n", "0.,\n") + steps).out


def test_an_amplitude_that_is_no_ramp_draws_a_warning_if_there_is_friction(run_deck):
    def warnings(amplitude, deck=RUBBING, options=""):
        deck += f"*Amplitude, name=a\n{amplitude}\n" + step(PRESS) + step(drag(1e-4, ", amplitude=a"), options=options)
        result = run_deck(deck)
        assert result.status == 0, result.err
        return result.err

    there_and_back = "0., 0., 0.5, 1., 1., 0."
    assert warnings("0., 0., 2., 1.") == "" and warnings(there_and_back, RUBBING.replace("0.25,\n", "0.,\n")) == ""
    assert "constant rate in step 2" in warnings(there_and_back) and "constant rate" in warnings("0., 1., 1., 1.")
    assert "in spite of AMPLITUDE=STEP" in warnings("0., 0., 1., 1.", options=", amplitude=step")


def tooled(profile, options="", placement="", kind="CPS4", supports="tool.1, 1, 6"):
    """A block on 0 < x < 2 and 0 < y < 1 above a rigid tool, as Abaqus/CAE writes them."""
    return (
        f"*Part, name=block\n{grid('b', (2, 1), (4, 2), kind)}{solid('b', 'm')}*End Part\n"
        "*Part, name=tool\n*End Part\n*Assembly, name=Assembly\n*Instance, name=block, part=block\n*End Instance\n"
        f"*Instance, name=tool, part=tool\n{placement}*Node\n1, 0., 0., 0.\n*Nset, nset=point, internal\n1,\n"
        f"*Surface, type=SEGMENTS, name=face{options}\n{profile}\n"
        "*Rigid Body, ref node=point, analytical surface=face\n*End Instance\n*End Assembly\n"
        f"{MATERIAL}{LAW}1.,\n*Contact Pair, interaction=i, small sliding\nblock.b_bottom, tool.face\n"
        f"*Boundary\nblock.b_top, 1, 2\n{supports}\n"
    )


FLOOR = "START, 0., 0.\nLINE, 2., 0."
ROOF = "START, -3., -4.1\nLINE, 1., -0.1\nLINE, 5., -4.1"
PROFILES = {  # the arguments of tooled(), the largest vertical gap below the block, and the slope there
    "arc": (["START, -2., -2.\nCIRCL, 4., -2., 1., -6."], 6 - 24**0.5, 24**-0.5),
    "parabola": (["START, -1., -0.9\nPARAB, 1., -0.1, 3., -0.9"], 0.3, 0.4),
    "corner": ([ROOF], 1.1, 1),
    "fillet": ([ROOF, ", fillet radius=2."], 0.1 + 8**0.5 - 3**0.5, 3**-0.5),
    "closed": (["START, -1., -0.1\nLINE, 3., -0.3\nLINE, 1., -5.\nLINE, -1., -0.1"], 0.25, 0.05),
    "placed": (["START, 0., 3.\nLINE, 0., -3.", "", "1., -0.2, 0.\n1., -0.2, 0., 1., -0.2, 1., 90.\n"], 0.2, 0),
    "flipped": (["START, 3., 0.2\nLINE, -3., 0.2", "", "0., 0., 0.\n0., 0., 0., 1., 0., 0., 180.\n"], 0.2, 0),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", PROFILES)
def test_the_gap_to_an_analytical_surface(run_deck, name, ranks):
    arguments, gap, slope = PROFILES[name]
    contacts = run_deck(tooled(*arguments) + step(), ranks=ranks).last["steps"]["1"]["contacts"]
    assert contacts["block.b_bottom-tool.face"]["max_opening"] == approx(gap / math.hypot(1, slope), rel=1e-6)


@pytest.mark.parametrize("kind,area", [("CPS4", 2), ("CAX8", 4 * math.pi)])
def test_the_reference_node_of_an_analytical_surface_is_loaded_or_moved(run_deck, kind, area):
    deck = tooled(FLOOR, kind=kind, supports="tool.1, 1\ntool.1, 6") + step("*Cload\ntool.point, 2, 10.")
    result = run_deck(deck + step("*Cload, op=new", "*Boundary\ntool.point, 2, 2, 0.01"), EXACT)
    loaded, moved = [row for row in node(result, 1) if row["instance"] == "tool"]
    assert loaded["uy"] == approx(10 / area / 1000) and moved["fy"] == approx(10 * area)


def test_an_analytical_surface_that_faces_away_is_refused(run_deck):
    run_deck(tooled("START, 2., -0.1\nLINE, 0., -0.1") + step()).refuses("faces left of its direction")


def test_an_analytical_surface_turns_with_its_reference_node(run_deck):
    result = run_deck(tooled(FLOOR) + step("*Boundary\ntool.point, 2, 2, 0.01\ntool.point, 6, 6, 0.002"), EXACT)
    assert [row["uy"] for row in node(result, 5) if row["instance"] == "block"] == approx([0.01 + 2 * 0.002])


def bolted(faces="2, S2\n6, S2", normal="", kind="CPS4"):
    """A bar between two walls, whose stiffness is 250. Its pre-tension node is 99."""
    bar = grid("bar", (4, 1), (4, 2), kind) + "*Node\n99, 0., 0.\n" + MATERIAL + solid("bar", "m")
    section = f"*Surface, name=cut\n{faces}\n*Pre-tension Section, surface=cut, node=99\n{normal}\n"
    return bar + section + "*Boundary\nbar_left, 1, 2\nbar_right, 1, 2\n"


TIGHTEN = "*Cload\n99, 1, 10."
JAGGED = bolted("2, S2\n7, S2\n7, S1", "1., 0., 0.", "CPS8")


@pytest.mark.parametrize("deck", [bolted(), JAGGED], ids=["flat", "jagged"])
def test_a_bolt_is_loaded_locked_shortened_and_released(run_deck, deck):
    deck += step(TIGHTEN) + step("*Cload, op=new", "*Boundary, fixed\n99, 1, 1", "*Boundary\nbar_right, 1, 1, 0.02")
    deck += step("*Boundary\n99, 1, 1, 0.02", options=", perturbation") + step() + step("*Boundary\n99, 1, 1, 0.06")
    result = run_deck(deck + step("*Boundary, op=new\nbar_left, 1, 2\nbar_right, 2\nbar_right, 1, 1, 0.02"), EXACT)
    assert reactions(result, "bar_right", "fx") == approx([10, 15, 5, 15, 20, 0], abs=1e-6)
    assert [row["ux"] for row in node(result, 99)] == approx([0.04, 0.04, 0.02, 0.04, 0.06, -0.02])
    assert [row["fx"] for row in node(result, 99)] == approx([0, 15, 5, 15, 20, 0])
    assert result.last["steps"]["1"]["bolts"]["cut"]["force"] == approx(10)
    assert "cut is neither loaded nor held in step 6" in result.out


def test_a_normal_that_points_into_the_elements_reverses_the_load(run_deck):
    result = run_deck(bolted(normal="-1., 0., 0.") + step(TIGHTEN), EXACT)
    assert reactions(result, "bar_right", "fx") == approx([-10]) and "lengthens the bolt" in result.err


def with_law(options):
    return stack(LAW + options + "\n" + PAIR) + step()


PLAIN = stack(LAW + PAIR)
REFUSED = {
    "NO SEPARATION is not": with_law("*Surface Behavior, no separation"),
    "PRESSURE-OVERCLOSURE='exponential'": with_law("*Surface Behavior, pressure-overclosure=exponential\n1., 1."),
    "PRESSURE-OVERCLOSURE='tabular'": with_law("*Surface Behavior, pressure-overclosure=tabular\n0., 0.\n1., 1."),
    "at which the pressure is zero": with_law("*Surface Behavior, penalty\n, 0.1"),
    "with ROUGH": with_law("*Friction, rough"),
    "with TAUMAX": with_law("*Friction, taumax=3.\n0.2"),
    "depends on the slip rate": with_law("*Friction\n0.2, 0.\n0.1, 5."),
    "*CONTACT DAMPING is not": with_law("*Contact Damping, definition=damping coefficient\n0.1"),
    "general contact": stack("*Contact\n*Contact Inclusions, all exterior\n") + step(),
    "'*MODEL CHANGE'": PLAIN + step("*Model Change, type=contact pair, remove\nupper_bottom, lower_top"),
    "'*CHANGE FRICTION'": PLAIN + step("*Change Friction, interaction=i\n*Friction\n0.1"),
    "'*LOAD CASE'": PLAIN + step("*Load Case, name=a"),
    "PERTURBATION step is not": PLAIN + step(options=", perturbation"),
    "above the first *STEP": stack(LAW) + step(PAIR),
    "self-contact": stack(LAW + "*Contact Pair, interaction=i\nlower_top,\n") + step(),
    "with another interaction": PLAIN + (LAW + LINEAR + REVERSED).replace("=i\n", "=j\n") + step(),
    "ADJUST for a part": stack(adjusted("upper_left")) + step(),
    "'TABULAR' of *CLEARANCE": PLAIN + CLEARANCE.replace("value=0.004", "tabular") + step(),
    "are not a *CONTACT PAIR": PLAIN + CLEARANCE.replace("lower_top", "lower_left") + step(),
    "shift direction": PLAIN + step("*Contact Interference\nupper_bottom, lower_top, 0.1, 0., 1."),
    "only in the first step": PLAIN + step() + step("*Contact Interference, shrink\nupper_bottom, lower_top"),
    "FIXED is supported only": PLAIN + step("*Boundary, fixed\nupper_top, 1"),
    "area per node": stack(NODES + LAW + "1.\n" + LINEAR + PAIR.replace("upper_bottom", "points")) + step(),
    "half circle": tooled("START, 0., -1.\nCIRCL, 2., -1., 1., -1.") + step(),
    "does not fit": tooled(FLOOR + "\nLINE, 2., -1.", ", fillet radius=1.5") + step(),
    "can only be the master": tooled(FLOOR).replace("block.b_bottom, tool.face", "tool.face, block.b_bottom") + step(),
    "ends inside the mesh": bolted("2, S2") + step(TIGHTEN),
    "not a single cut": bolted("2, S2\n7, S4") + step(TIGHTEN),
    "give a separate node": bolted() + "*Equation\n2\n99, 1, 1., 3, 1, -1.\n" + step(TIGHTEN),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_not_followed_is_refused_by_name(run_deck, message):
    run_deck(REFUSED[message]).refuses(message)
