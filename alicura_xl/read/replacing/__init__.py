"""Changes some inputs of a case by editing a copy of its sheets, which is then read as any other.

A sheet has many layouts, so no edit is trusted: the new case must show each change, and no other.
"""
