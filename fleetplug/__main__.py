import sys

from fleetplug.cli import main

sys.exit(main())
