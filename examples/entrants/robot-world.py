"""A Robot World entrant. Try it with: botworlds arena robot-world 'python3 <this file>'

It reads one line of JSON after each look, and answers with one. Print your own notes to stderr.
"""

import json
import random
import sys

LEFT_OF = {"NORTH": "WEST", "EAST": "NORTH", "SOUTH": "EAST", "WEST": "SOUTH"}

# A gun of N shots reaches 6 - N steps.
SHOTS = 3


def room(me):
    """How many steps the way ahead is clear, as far as mines can be seen."""
    ahead = [seen for seen in me["objects"] if seen["direction"] == me["direction"]]
    return min([2] + [seen["distance"] - (seen["type"] != "EDGE") for seen in ahead])


def decide(me, dice):
    """An action takes one beat, and a move does so however far it goes."""
    # A robot is helpless while it reloads. It would be wiser to get out of sight first.
    if me["shots"] == 0:
        return "reload"

    robots = [seen for seen in me["objects"] if seen["type"] == "ROBOT"]
    foe = min(robots, key=lambda seen: seen["distance"], default=None)
    if foe and foe["direction"] != me["direction"]:
        return "turn left" if foe["direction"] == LEFT_OF[me["direction"]] else "turn right"
    if foe and foe["distance"] <= me["range"]:
        return "fire"
    if not foe and me["shields"] < 2:
        return "repair"

    # Drive at the foe, or else look for one.
    if room(me) > 0 and (foe or dice.random() < 0.7):
        return f"forward {room(me)}"
    return dice.choice(["turn left", "turn right"])


dice = None
for line in sys.stdin:
    question = json.loads(line)
    if dice is None:
        # Draw from the given seed, so that a match repeats.
        dice = random.Random(question["seed"])
        # Only the first answer may choose the shields and the gun.
        move = f"launch 5 {SHOTS}"
    else:
        move = decide(question["observation"], dice)
    print(json.dumps(move), flush=True)
