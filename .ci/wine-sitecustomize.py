"""Wine 8 lacks one function, which pyserial's list of ports looks up when it is imported."""

import ctypes

_find = ctypes.CDLL.__getitem__


def _find_or_stand_in(library, name):
    if name == "CM_MapCrToWin32Err":
        return lambda code, default: default
    return _find(library, name)


ctypes.CDLL.__getitem__ = _find_or_stand_in
