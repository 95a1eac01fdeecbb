operation Ghz(width : Int) : Int {
    use register = Qubit[width];
    H(register[0]);
    for k in 1..width - 1 { CNOT(register[k - 1], register[k]); }
    Std.Arrays.Count(result -> result == One, MResetEachZ(register))
}

operation Added(y : BigInt) : BigInt {
    use (xs, ys) = (Qubit[64], Qubit[64]);
    ApplyToEach(H, xs[0..7]);
    ApplyXorInPlaceL(y, ys);
    Std.Arithmetic.RippleCarryTTKIncByLE(xs, ys);
    ResetAll(xs);
    Std.Convert.BoolArrayAsBigInt(Std.Convert.ResultArrayAsBoolArray(MResetEachZ(ys)))
}
