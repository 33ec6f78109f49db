"""Readers of fault trees and networks."""
