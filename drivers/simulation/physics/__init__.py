"""Contact physics on MuJoCo. Nothing outside this folder imports it until it is used."""
