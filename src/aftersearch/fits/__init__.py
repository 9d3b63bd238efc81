"""What the search produces.

``lasso``, ``subsets`` and ``restricted`` are the three kinds of fit, all resting on
``least_squares``. ``searches`` gives any of them, or a user's own, one form.
``inputs`` is the way in, and ``solvers`` has the compiled algorithms.
"""
