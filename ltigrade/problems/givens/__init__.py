"""A problem's givens: what a type takes, as trees and as values."""
