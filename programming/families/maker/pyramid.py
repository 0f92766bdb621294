"""The Pyramid 2016's modem parameters, in the order of its manual's Configure menu."""

from fleet.families.settings import Form, Setting, choice, number, pattern

_MSK = {"signaling": ["msk"]}


def _consoles(text: str) -> str:
    """As on the maker's screen, where a capital is a console that it answers for."""
    chosen = text.upper() if text.islower() and len(text) < 4 else text
    return "".join(each if each in chosen else each.lower() for each in "ABCD")


class Modem(Form):
    settings = [
        Setting("signaling", "Signaling, by its firmware", choice("dtmf", "msk"), "dtmf"),
        # The software goes to 2.5, although the specification says 0.9.
        Setting("ptt_delay_s", "PTT delay (s; 0 is trunking)", number(0, 2.5, 0.1), 0.3),
        Setting("cor_polarity", "COR polarity", choice("high", "low"), "high"),
        Setting("on_air_polarity", "On-air polarity", choice("high", "low"), "high"),
        Setting(
            "consoles",
            "Console",
            pattern(
                r"(?i)(?=.)a?b?c?d?",
                "letters of A to D in order, or abcd to only listen",
                _consoles,
            ),
            "Abcd",
            {"signaling": ["dtmf"]},
        ),
        Setting("console", "Console", number(1, 15), 1, _MSK),
        Setting("speed", "Speed (baud)", choice(1200, 2400), 1200, _MSK),
    ]
