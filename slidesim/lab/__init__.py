"""The joint laboratory: a material point, a shear box, fitting and roughness."""
