"""One file a topic: its general steps from `symfif.theory`, then a worked example."""
