"""A radio's life: spares, loss, deletion, and customers who leave."""
