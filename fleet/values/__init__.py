"""Values as people write them: tones, power, bandwidths, offsets, positions and addresses."""
