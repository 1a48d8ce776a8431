from polypick.proofs.own.quartic_region import REGION

ALTERED = {"PP-KM-region": {"conditions": REGION.replace("3b^2 <= 8a c", "3b^2 < 8a c")}}
