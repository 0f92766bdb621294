"""The usual reasons why a cable does not work, by the system that Python names."""

_NO_PORT = {
    "win32": [
        "The adapter's driver is missing. Open Device Manager, and look for a yellow mark under "
        '"Ports" or "Other devices". Cables with a CH340 or CP210x chip may need their driver.',
        'A cable with a copied Prolific chip shows "Code 10" or "phased out" there. It needs an '
        "older driver. A cable with an FTDI chip is the surest cure.",
    ],
    "darwin": [
        "macOS may be asking whether to allow the accessory. Look in System Settings, under "
        "Privacy & Security.",
        "The adapter's driver is missing. Cables with a Prolific chip need their maker's.",
    ],
    "linux": [
        "Your user is not in the group dialout, and so may not open the port. Run "
        '"sudo usermod -aG dialout $USER", and log in again.',
        "The package brltty takes cables with a CH340 or CP210x chip for braille displays. Remove "
        "it if nobody needs it.",
    ],
}
_ANYWHERE = "The USB socket or the hub is at fault. Try a socket on the PC itself."
_SILENT = (
    "Switch the radio on, turn its volume up, and press the plug in until it sits flush. Check "
    "that the cable is made for this model."
)


def no_port(system: str) -> list[str]:
    return [*_NO_PORT.get(system, ()), _ANYWHERE]


def silent(system: str) -> str:
    return " ".join([_SILENT, "If that is not it, these are the usual causes.", *no_port(system)])
