"""The notations of funQ, Signe and λ_Q, lowered to the common tree."""
