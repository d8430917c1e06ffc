"""A PSI pilot: botworlds arena psi forecast 'python3 examples/entrants/pilot.py'

Each line on stdin is a question, and the next line on stdout is its answer.
"""

import json
import sys

STEPS = {"NORTH": (0, 1), "EAST": (1, 0), "SOUTH": (0, -1), "WEST": (-1, 0)}
RIGHT_OF = {"NORTH": "EAST", "EAST": "SOUTH", "SOUTH": "WEST", "WEST": "NORTH"}


def decide(position, heading, obstacles, blocked):
    if position is None or blocked:
        return "left"
    if heading is None:
        return "move"
    way = first_step(tuple(position), heading, {tuple(cell) for cell in obstacles})
    if way == heading:
        return "move"
    return "right" if way == RIGHT_OF[heading] else "left"


def first_step(start, heading, obstacles):
    """A greedy search towards [0,0] that prefers to go straight on."""
    ways = sorted(STEPS, key=lambda way: way != heading)
    frontier, seen = [(start, None)], {start} | obstacles
    while True:
        frontier.sort(key=lambda item: abs(item[0][0]) + abs(item[0][1]))
        (x, y), first = frontier.pop(0)
        if (x, y) == (0, 0):
            return first
        for way in ways:
            cell = (x + STEPS[way][0], y + STEPS[way][1])
            if cell not in seen:
                seen.add(cell)
                frontier.append((cell, first or way))


for line in sys.stdin:
    print(json.dumps(decide(**json.loads(line)["observation"])), flush=True)
