"""State feedback, observers, and the equations of Lyapunov and Riccati."""
