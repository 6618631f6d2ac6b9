"""What runs the graph: the queue, the launchers, the UI and the cluster workers."""
