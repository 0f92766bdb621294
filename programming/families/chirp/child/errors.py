class Refusal(Exception):
    """The radio or its image is understood, and cannot take what was asked."""


class Stop(BaseException):
    """Ends a transfer from within the port. Drivers catch Exception, and often try again."""
