"""Whether this Python and this computer can run the planner at all.

It also runs as a script before anything is installed, so it imports only the standard library and
keeps to the syntax of Python 3.6.
"""

import ctypes
import functools
import importlib.util
import platform
import struct
import sys
import sysconfig

OLDEST, NEWEST = (3, 11), (3, 14)
"""pandas and Streamlit need the first, and OR-Tools has no wheels beyond the second."""

# OR-Tools is built with a later compiler, whose locks crash in a runtime older than this.
_OLDEST_RUNTIME = (14, 40)
_RUNTIME_LIBRARIES = ("vcruntime140_1.dll", "msvcp140.dll")
_GET_RUNTIME = "Install it from https://aka.ms/vc14/vc_redist.x64.exe and start again."
_CANNOT_RUN = 2


def require() -> None:
    """End the program with a message if it cannot run here."""
    if fault():
        print(fault(), file=sys.stderr)
        sys.exit(_CANNOT_RUN)


@functools.lru_cache(maxsize=1)
def fault() -> str:
    """What stands in the way and what to do about it; empty if nothing does."""
    return _version_fault() or _build_fault() or _runtime_fault()


def _version_fault() -> str:
    version = tuple(sys.version_info[:2])
    if OLDEST <= version <= NEWEST:
        return ""
    return (
        f"PPE Planner needs Python {_dotted(OLDEST)} to {_dotted(NEWEST)}, and {sys.executable} is "
        f"Python {_dotted(version)}. Install one of those from https://www.python.org/downloads/; "
        "it can stand beside this one."
    )


def _build_fault() -> str:
    """The kinds of Python for which OR-Tools or numba has no wheel."""
    if importlib.util.find_spec("ortools") and importlib.util.find_spec("numba"):
        return ""  # however they got here
    if sys.platform == "win32" and sysconfig.get_platform() != "win-amd64":
        return (
            "PPE Planner's solver needs the x64 build of Python, and this one is "
            f'{sysconfig.get_platform()}. Get the "Windows installer (64-bit)" from '
            "https://www.python.org/downloads/windows/, on an ARM computer too."
        )
    if sys.platform == "darwin" and platform.machine() != "arm64":
        return "On a Mac, PPE Planner's solver needs Apple silicon and a Python built for it."
    if struct.calcsize("P") < 8:
        return "PPE Planner's solver needs a 64-bit Python, and this one is 32-bit."
    if platform.python_implementation() != "CPython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "PPE Planner needs the standard build of Python, not PyPy or a free-threaded one."
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        return "PPE Planner's solver needs a Linux with glibc, such as Debian, and not Alpine."
    return ""


def _runtime_fault() -> str:
    if sys.platform != "win32":
        return ""
    needs = "PPE Planner's solver needs Microsoft's Visual C++ runtime"
    for name in _RUNTIME_LIBRARIES:
        try:
            library = ctypes.CDLL(name)
        except OSError:
            return f"{needs}, and this computer lacks its {name}. {_GET_RUNTIME}"
    path, version = _file_and_version(library)
    if version and version < _OLDEST_RUNTIME:
        return (
            f"{needs} {_dotted(_OLDEST_RUNTIME)} or later, and {path} is {_dotted(version)}. "
            f"{_GET_RUNTIME}"
        )
    return ""


def _file_and_version(library: ctypes.CDLL) -> "tuple[str, tuple[int, ...]]":
    """Of a loaded Windows library. The version is empty if the file does not tell."""
    path = ctypes.create_unicode_buffer(32768)
    ctypes.CDLL("kernel32").GetModuleFileNameW(ctypes.c_void_p(library._handle), path, len(path))
    versions = ctypes.CDLL("version")
    info = ctypes.create_string_buffer(versions.GetFileVersionInfoSizeW(path, None))
    versions.GetFileVersionInfoW(path, 0, len(info), info)
    fixed_part = info.raw.find(struct.pack("<I", 0xFEEF04BD))  # VS_FIXEDFILEINFO's signature
    if fixed_part < 0:
        return path.value, ()
    minor, major = struct.unpack_from("<HH", info.raw, fixed_part + 8)
    return path.value, (major, minor)


def _dotted(version: "tuple[object, ...]") -> str:
    return ".".join(map(str, version))


if __name__ == "__main__":
    require()
