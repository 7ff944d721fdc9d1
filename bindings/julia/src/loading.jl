import Libdl

const LIBRARY = Ref(C_NULL)
const FILE_NAME = Sys.isapple() ? "libbyw.1.dylib" : Sys.iswindows() ? "libbyw-1.dll" : "libbyw.so.1"

const ADVICE = "Build and install byw (meson setup build && meson install -C build), then set BYW_LIBRARY to the " *
               "path of $FILE_NAME, or add the folder of byw.pc to PKG_CONFIG_PATH."

function pkg_config_folder()
    Sys.which("pkg-config") === nothing && return nothing
    folder = readchomp(pipeline(ignorestatus(`pkg-config --variable=libdir byw`), stderr = devnull))
    # pkg-config escapes the blanks in a path.
    return isempty(folder) ? nothing : replace(folder, "\\ " => " ")
end

"The file or folder in `BYW_LIBRARY`, else what pkg-config knows, else a bare name for the system to search for."
function library_path()
    chosen = get(ENV, "BYW_LIBRARY", "")
    isempty(chosen) || return abspath(isdir(chosen) ? joinpath(chosen, FILE_NAME) : chosen)
    folder = pkg_config_folder()
    return folder !== nothing && isfile(joinpath(folder, FILE_NAME)) ? joinpath(folder, FILE_NAME) : FILE_NAME
end

function open_library(path, needed_version = BYW_ABI_VERSION)
    library = try
        Libdl.dlopen(path)
    catch cause
        error("Byw cannot load its C library: $(sprint(showerror, cause))\n$ADVICE")
    end
    address = Libdl.dlsym_e(library, :byw_abi_version)
    address == C_NULL && error("$path is not the byw library. $ADVICE")
    found = ccall(address, Int32, ())
    found >= needed_version || error("$path has ABI version $found, and Byw needs $needed_version or later. $ADVICE")
    return library
end

function __init__()
    path = library_path()
    is_missing = path == FILE_NAME && Libdl.dlopen_e(path) == C_NULL
    LIBRARY[] = open_library(is_missing ? own_library() : path)
end

const MPI_LIBRARY = Ref(C_NULL)

"The libbyw_mpi beside the loaded library. It names libbyw by its soname, and so binds to the one that is loaded."
function mpi_library()
    MPI_LIBRARY[] == C_NULL || return MPI_LIBRARY[]
    path = joinpath(dirname(Libdl.dlpath(LIBRARY[])), replace(FILE_NAME, "libbyw" => "libbyw_mpi"))
    try
        return MPI_LIBRARY[] = Libdl.dlopen(path)
    catch cause
        error("This Byw cannot use a communicator: $(sprint(showerror, cause))\n$ADVICE Give meson setup the " *
              "option -Dmpi=enabled, and the MPI that MPI.jl uses. The package's own library has no MPI.")
    end
end

# Defines a function that calls the library. Its address is looked up at the first call: the library's path is known
# only at run time, and precompilation resets a stored pointer to null.
#
# Ctrl-C would unwind through the C frames, so it is held back as in `disable_sigint`, until a callback's `guard` or
# the end of the call.
macro abi(declaration)
    signature, result = declaration.args
    name = signature.args[1]
    arguments = [argument.args[1] for argument in signature.args[2:end]]
    types = [argument.args[2] for argument in signature.args[2:end]]
    address = Symbol(name, "_address")
    library = startswith(string(name), "byw_mpi_") ? :(mpi_library()) : :(LIBRARY[])
    return esc(quote
        const $address = Ref(C_NULL)
        function $name($(arguments...))
            if $address[] == C_NULL
                $address[] = Libdl.dlsym($library, $(QuoteNode(name)))
            end
            Base.sigatomic_begin()
            returned = ccall($address[], $result, ($(types...),), $(arguments...))
            Base.sigatomic_end()
            return returned
        end
    end)
end
