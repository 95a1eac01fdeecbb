import Std.Arithmetic.ReflectAboutInteger;

operation Teleported() : Int {
    use (psi, a, b) = (Qubit(), Qubit(), Qubit());
    Ry(1.0, psi);
    H(a);
    CNOT(a, b);
    CNOT(psi, a);
    H(psi);
    if MResetZ(a) == One { X(b); }
    if MResetZ(psi) == One { Z(b); }
    MeasureInteger([b])
}

operation Grover(width : Int, target : Int, rounds : Int) : Int {
    use register = Qubit[width];
    ApplyToEach(H, register);
    for _ in 1..rounds {
        ReflectAboutInteger(target, register);
        within { ApplyToEachA(H, register); } apply { ReflectAboutInteger(0, register); }
    }
    MeasureInteger(register)
}

operation Fourier(width : Int) : Int {
    use register = Qubit[width];
    ApplyToEach(Ry(1.0, _), register);
    for k in 1..width - 1 { CNOT(register[k], register[k - 1]); }
    ApplyQFT(register);
    MeasureInteger(Std.Arrays.Reversed(register))
}

// Exchanges two basis states of a register, least significant qubit first.
operation Exchange(a : Int, b : Int, register : Qubit[]) : Unit is Ctl {
    let pivot = Std.Math.TrailingZeroCountI(a ^^^ b);
    let low = (a >>> pivot) % 2 == 0 ? a | b;
    within {
        ApplyXorInPlace(low, register);
        for k in pivot + 1..Length(register) - 1 {
            if ((a ^^^ b) >>> k) % 2 == 1 { CNOT(register[pivot], register[k]); }
        }
    } apply {
        ApplyControlledOnInt(0, X, Std.Arrays.Excluding([pivot], register), register[pivot]);
    }
}

operation Order(digits : Int) : Int {
    use (counter, work) = (Qubit[digits], Qubit[5]);
    X(work[0]);
    ApplyToEach(H, counter);
    for k in 0..digits - 1 {
        let factor = Std.Math.ExpModI(2, 2^k, 21);
        mutable seen = [false, size = 21];
        for first in 1..20 {
            mutable member = first * factor % 21;
            while member != first and not seen[member] and not seen[first] {
                Controlled Exchange([counter[k]], (first, member, work));
                seen w/= member <- true;
                member = member * factor % 21;
            }
        }
    }
    ResetAll(work);
    SwapReverseRegister(counter);
    Adjoint ApplyQFT(counter);
    MeasureInteger(counter)
}
