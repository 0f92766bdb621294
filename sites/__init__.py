"""System information: the band plan, sites, repeaters and coverage areas."""
