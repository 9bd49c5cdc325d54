"""Mutation testing: how many small faults in a program does the suite catch?"""
