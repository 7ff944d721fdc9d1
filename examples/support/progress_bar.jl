"A progress callback that draws a bar on standard error, if that is a terminal."
function show_progress(stage, fraction, residual = -1)
    stderr isa Base.TTY || return nothing
    bar = "[" * rpad("#"^floor(Int, 30 * fraction), 30) * "] " * stage
    detail = residual < 0 ? "" : ", residual $(round(residual; sigdigits = 2))"
    print(stderr, rpad(fraction < 1 ? bar * detail : "", 72), '\r')
    return nothing
end
