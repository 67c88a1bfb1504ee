"""COUNTER 5.1's Item and Platform Reports. See https://cop5.projectcounter.org/."""
