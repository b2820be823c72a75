"""The text that one student hands in: who wrote it, and what stands under each label."""
