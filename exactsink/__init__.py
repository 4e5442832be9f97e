"""exactsink"""
