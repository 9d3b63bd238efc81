"""Each student's data, and the checks, for the notebooks of notebooks/assignments."""

from aftersearch.homework.week1 import Week1
from aftersearch.homework.week2 import Week2
from aftersearch.homework.week3 import Week3
from aftersearch.homework.week4 import Week4
