"""The simulated robot behind serial ports that speak its devices' protocols."""
