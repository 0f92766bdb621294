import pytest

from programming.cables.port import check_url, detect


@pytest.mark.parametrize("url", ["/dev/ttyUSB0", "COM12", "socket://pc:4001", "rfc2217://[::1]:23"])
def test_serial_ports_are_accepted(url):
    assert check_url(url) is None


@pytest.mark.parametrize(
    "url", ["spy://COM1?file=x", "alt://COM1", "hwgrep://.", "loop://", "socket://pc", "usb0", ""]
)
def test_other_schemes_are_refused(url):
    with pytest.raises(ValueError, match="not a serial port"):
        check_url(url)


def test_a_port_is_offered_by_the_name_of_its_socket(tmp_path):
    link = tmp_path / "pci-0000:00:14.0-usb-0:2:1.0-port0"
    link.symlink_to("/dev/ttyUSB7")
    assert (str(link), "/dev/ttyUSB7") in detect(tmp_path)
