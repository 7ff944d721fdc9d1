"The exception that `work` throws, or `nothing`."
function thrown(work)
    try
        work()
    catch exception
        return exception
    end
    return nothing
end
