"""Real devices on serial ports, each read on a thread of its own."""
