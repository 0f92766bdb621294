"""The part that runs under CHIRP's interpreter. It imports CHIRP and pyserial, and nothing of ours.

Requests and answers are lines of JSON. `rig` is CHIRP's object for a radio or for one of its zones.
"""
