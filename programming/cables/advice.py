"""The usual reasons why a cable does not work, by the system that Python names."""

_CAUSES = {
    "win32": [
        "The adapter's driver may be missing. In Device Manager, look for a yellow mark under "
        '"Ports" or "Other devices". Cables with a CH340 or CP210x chip often need their driver.',
        'If it shows "Code 10" or "phased out" there, the cable has a copy of a Prolific chip, and '
        "needs an older driver. A cable with an FTDI chip is the surest cure.",
    ],
    "darwin": [
        "macOS may be asking whether to allow the accessory. Look in System Settings, under "
        "Privacy & Security.",
        "The adapter's driver may be missing. Cables with a Prolific chip need their maker's.",
    ],
    "linux": [
        "Only users in the group dialout may open a port. If you are not in it, run "
        '"sudo usermod -aG dialout $USER", and log in again.',
        "If the package brltty is installed, it may take the cable for a braille display. Remove "
        "it if nobody needs it.",
    ],
}
_ANYWHERE = "If the cable is on a USB hub, try a socket on the PC itself."
SILENT = "Switch the radio on, turn its volume up, and press the plug in until it sits flush."


def causes(system: str) -> list[str]:
    return [*_CAUSES.get(system, ()), _ANYWHERE]
