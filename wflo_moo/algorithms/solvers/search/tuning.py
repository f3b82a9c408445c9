"""The search's tuned numbers, each with its reason. ``experiments/ablation.py`` varies them.

Seconds here are expected and never measured: they share out effort, the same way on any machine.
"""

# The budget
FRONT_SECONDS = 26.0  # of a default front: most cases gain under 0.2 % from twice as long
TABLES_STRETCH = 1.55  # for a front on tables, whose ends must each match a default run
SINGLE_SECONDS = 12.0  # of a default run
MOST_EVALUATIONS = 50_000_000  # of a default budget; a small grid is solved long before
FULL_EVALUATIONS = (200, 50_000)  # the range of a default budget where no shortcut serves
SLOW_CALLS = 2000  # that a default budget allows a slow objective; fewer find no front
LONGEST_SECONDS = 180.0  # of a default budget, however slow the objective
QUICK_SHARE = 0.5  # of the effort goes to the quickest kind of evaluation, when they are counted
LEEWAY_SHARE = 0.05  # of the effort, by which slower work may run ahead of that
COUNT_SECONDS = 4.0  # a whole limit on evaluations weighs as much, so a tight one rules the choice
PYTHON_SECONDS = 1e-5  # of a polishing step, for each layout
VARIATION_SECONDS = 3e-4  # of pymoo's operators, for each offspring
SEGMENT_SECONDS = 4e-4  # of stopping all chains to ask an objective
ROUTING_SECONDS = 4e-6  # for each turbine; no objective of ours takes longer
FUNCTION_SECONDS = 5e-5  # of a user's function of one layout
SLOW_SECONDS = 2e-3  # beyond this, a user's objective is taken at its measured time
TABLE_MOVE_SECONDS = (3e-7, 1e-8)  # for a move, and for each turbine
EXACT_MOVE_SECONDS = (5e-7, 1e-9, 3e-9)  # a move; each turbine and direction on cells; elsewhere
TREE_SECONDS = 1.5e-9  # for each pair of turbines, where a move needs the shortest tree
RECEPTOR_SECONDS = 7e-8  # for each house that a move is heard at

# Tables and fitted forms
LEAST_FOR_TABLES = 20_000  # evaluations; in fewer, a table's move is as dear as a true one
MOST_VARIANTS = 12  # of a turbine; tables grow with their number squared
MAPS_SHARE = 0.06  # of the effort; on hills the map's error is the larger
PAIRS_SHARE = 0.05
MEASURING_SECONDS = 3.0  # at most, for each of those
SLOW_MAP_LAYOUTS = 400  # for a slow objective's map, which spares it many more calls
SLOW_MAP_SHARE = 0.25  # of the effort, at most, for those
FIT_SAMPLES = (12, 48)  # layouts; a fit has up to six unknowns
WORTH_A_TERM = 1.3  # the factor by which a term must reduce a fit's squared error
MOST_FOR_FOOTPRINT = (30, 150)  # turbines, for which a fit may use the tree: unasked; if it routes
FEW_DIRECTIONS = 36  # up to here, rows of turbines can hide between the wind's directions

# Annealing. A heat is the share of worsening moves that is accepted.
HOT = 0.5  # forgets the start
FRONT_HOT = 0.3  # a front's many short anneals cannot mend more
WARM = 0.03  # keeps the arrangement
COLD = 0.01
JUMP_SHARE = 0.15  # of moves on tables go anywhere; most fail, but only they cross the site
REACH = 4.0  # spacings, the width of the box of steps
LEAST_STEP = 0.02  # of that; smaller steps are all accepted, and make a chain colder than it seems
STAGES = 4  # of an anneal, each of which begins with a true evaluation where limits need it
STAGE_SECONDS = 0.2  # at most between looks at the clock
SEGMENT_MOVES = 4  # at least, between two questions to an objective
LONGEST_SEGMENT = 4  # times as much effort as the question after it
MENDING_ROUNDS = 3  # to bring a layout within a limit that the tables misjudged
MENDABLE = 0.02  # of the limit: a layout further beyond is given up
MENDING_MARGIN = 1e-4  # of the limit; it triples with each round
MENDING_SHARE = 0.08  # of the anneal's moves
SPOTS = 20  # for a further turbine, which takes the most open

# `Anneal`: the first heat and the cycle's evaluations for each slot squared
ON_CELLS = (0.03, 30)
ON_CELLS_WITH_RANGES = (0.2, 200)  # tiny steps are accepted, which makes the heat higher
ON_FREE_POSITIONS = (0.3, 4000)
COOLING = 15  # the factor by which the heat falls in a cycle
RANDOM_STARTS = 10
START_LATTICES = 5000  # at most
SETTLING_SPELL = (0.15, 0.8)  # a good start gets this share of a cycle, at this phase, first
PLAIN_BATCH = 4  # moves that are evaluated in full at once
RUN_SECONDS = 0.05  # of moves between two true evaluations
RUNS = 50  # at least, in a cycle

# `Lattice`
LINES = {True: 40, False: 6}  # with few directions or not: many make trials dear,
EXPLORING = {True: 0.4, False: 0.15}  # and leave no gaps for a lattice's rows to find
FIRST_LATTICES = 20
TRIAL_SECONDS = 6e-4  # of one step of all a generation's trials: several times Python's share
MOST_TRIALS = 48
TRIAL_EVALUATIONS = 3000  # of the budget, for each trial that runs beside the others
VARIANT_SHARE = 1 / 8  # of a group's size, for the variants of a good lattice
CHANGE_SHARE = 1 / 3  # and for the changes to a good layout
MUTATION_SHARE = 0.6  # of later trials, where more than positions varies
RELOCATION_SHARE = 0.7  # of the rest move one turbine afar; the others shake a part of the farm
UPHILL = 0.01  # of one turbine's share in the objective, by which a line may worsen
SAME_OPTIMUM = 3e-6  # the relative difference within which two lines count as one
FINE_FROM = 0.9  # the share of the budget from which the leader is polished finely
ANNEAL_SHARE = 0.5  # of the effort goes to tables, where polishing works too
SINGLE_MOVES = 5000  # for each turbine; longer anneals end no better
LEAST_ANNEALS = 6
NEW_SHARE = 0.3  # of later anneals begin a new line
COUNT_STEPS = (0.2, 0.4, 0.4)  # the chances of one turbine fewer, as many, and one more
LONGEST_COUNT_STEP = 0.5  # of the count's range; by single steps a slow search never ends
ROOMY = 0.25  # the share of the site in squares of the spacing, below which turbines can pass
MELTING = (0.4, 0.8)  # the heat of the exact moves that finish a roomy site, and their share
SETTLING = (0.1, 0.5)  # and a crowded one, in which what melts never forms again
FINISH_COOLING = 10

# Lattices and changes to layouts
GENE_SPREAD = (0.05, 0.2, 0.1, 1, 1, 0.5, 3, 0.1, 0.2, 0.3, 0.3)  # a lattice is touchiest in angle
LEAST_GENE_STEP = 0.03  # of that; each order of magnitude is as likely
UNSHRUNK_SHARE = 0.23  # of lattices fill the site, where shrinking can pay
BESIDE_SHARE = 0.7  # of relocations go next to another turbine, where closeness can pay
SHAKE = (0.1, 0.5)  # of the way to a turbine's neighbours
WEAKNESS_BLUR = 1.5  # standard deviations of power, so that not only the weakest turbine moves

# Polishing: evaluations, the least gain and the stiffness of the rules; see `Effort`
ROUGH = (300, 1e-5, 2.0)  # soft rules let turbines slide past each other
STIFF = (80, 1e-5, 200.0)
FINE = (2000, 1e-9, 100.0)
LIMIT_ROUNDS = 4  # of aiming lower, after a penalty has left a layout beyond a limit
LIMIT_MARGIN = (2e-4, 0.06)  # diameters of movement to aim lower by: at least, and at most more

# Fronts
LEAST_ON_CELLS = 100_000  # evaluations; in fewer, no anneal gains as much as NSGA-II's offspring
GENERATIONS = 40  # at least, so that the shares can adapt
GENERATION_SECONDS = 1.0  # at most
START_SHARE = 0.05  # of the effort, at most, for the first population or the first lattices
LEAST_POPULATION = 4  # for a tournament between two pairs
SINGLE_SHARE = 0.15  # of the effort for each single objective; without, single runs beat the front
CROWDED_SHARE = 0.45  # for the end at which a limit holds the count: more than a default run has
SINGLE_RUN = 600  # moves on cells; the best of each run is offered to the front
SINGLE_CYCLES = 8  # short ones pass more good layouts of nearby counts than one long one
EVEN_SHARE = 0.3  # of the effort is shared evenly, so that a kind of step can show its worth again
MEMORY = 0.8  # of a share is kept from one generation to the next
VARIATION_WORTH = 0.2  # on free positions its gains are small gaps that the next anneal covers
CHAINS_AT_ONCE = 6  # they share Python's time, and the threads
LEAST_STEPS = 15  # of each kind in a run
LEAST_FOR_A_STEP = 50  # evaluations
MOVES_PER_TURBINE = 2000  # of an anneal on free positions, give or take a factor of `MOVES_SPREAD`
MOVES_PER_SLOT = 60  # and on cells
MOVES_SPREAD = 4
FRONT_ANNEALS = 300  # at least: every count needs several
EXACT_HEAT = (0.05, 0.01, 0.002)  # at first in a long anneal, in a short one, and at last
STRIP_HEAT = 0.3
STRIP_MOVES = 200
MOST_STRIPS = 8
WIDEST_STRIP = 0.2  # of the slots
POLISH_EVALUATIONS = 230
UNCHANGED_SHARE = 0.4  # of polished layouts are not changed first, if tables have left them rough
NEW_LATTICES = (0.9, 0.07, 6)  # their share at first and later, and how fast it falls
FRONT_GROUP = {True: 40, False: 200}  # lattices for each start, by whether polishing can mend it
FRONT_PLACES = 20  # for each relocation
RECOUNT_SHARE = 0.35  # of steps begin with a turbine more or fewer
CROWDING_SHARE = 0.5  # of those at the largest count try for one more
END_SHARE = 0.2  # of steps go to an end of the front
HELD_SHARE = {True: 0.4, False: 0.1}  # of steps have ceilings, by whether gaps are worth filling
GAPS_FROM = 0.8  # the share of the budget from which they are on a smooth front
HELD_WEIGHT = 0.3  # of the objectives that a ceiling holds
HELD_ON_SURFACES = (0.8, 0.02)  # that share and weight with three objectives, whose fronts dent
SURFACE_ANNEALS = 5000  # at least, with three or more objectives
WEIGHT_SPREAD = 1.8  # the typical factor between a weight and the front's own slope
TIE_BREAK = 1e-3  # the weight of an objective that only settles ties
SLOPE_SPAN = 30  # the front's slope is taken over this fraction of its points, either way

# Farms of very many turbines in sharp wakes
LARGE = 200  # turbines; single moves cannot rearrange more
GRIDS_AT_ONCE = 20
GRID_SHARE = 0.6  # of a budget in time
MOST_GRIDS = 15_000  # of a budget in evaluations
GRID_EXPLORING = 0.3  # of the search of grids draws new ones only, and then at most as many are new
GRID_PARENTS = 12  # at first; only the best breeds at the end
TIGHT_GRIDS = (0.7, 0.2)  # the shares that are as close as allowed in one direction, and in both
TURN_SHARE = 0.2  # of variants turn by whole sectors, which keeps their gaps
GRID_STEPS = (0.08, 0.08, 2, 4)  # in both spacings, the angle [°] and the skew [°]
GRID_CHANGES = 0.6  # the chance that each of those changes
NICHES = (40, 10)  # for each factor of e in the count, or each unit of elongation
INNER_SHARE = 0.7  # surplus turbines are taken from this part, since inner ones make least
COST_STEP = 3  # times a turbine's cost marks a substation
GRID_HEAT = 0.003  # of the moves that follow; a turbine that leaves a packed farm finds no way back
GRID_TEMPERATURE = 1e-5  # of one turbine's share in the objective
