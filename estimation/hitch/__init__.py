"""The angle between two bodies on a pivot: a trailer's hitch, or an articulated base's joint."""
