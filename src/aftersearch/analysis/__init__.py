"""The methods on a user's table: what chapter 11 and ``aftersearch analyze`` run.

``request`` loads the table, and ``methods`` runs each ``procedure`` on it. ``report``
fills the templates with the values of its ``sections``, which begin with the answer and
its ``alarms``, and ``files`` writes it out.
"""
