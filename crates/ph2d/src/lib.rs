//! Generalised Pohlig-Hellman: logs in roots of unity, curve torsion and black-box groups.
