"""An exam for systems that mark it with no server of ours. Nothing here needs the `lms` extra."""
