-- Sends the lines of a file in turn. Each line holds a path, a space and one request header.
local requests, position = {}, 0

function init(args)
  for line in io.lines(args[1]) do
    local path, header = line:match("(%S+) (.*)")
    requests[#requests + 1] = "GET " .. path .. " HTTP/1.1\r\nHost: 127.0.0.1\r\n" .. header .. "\r\n\r\n"
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format("RESULT %d %d %d %d\n", summary.requests, summary.duration,
    errors.connect + errors.read + errors.write + errors.timeout, latency:percentile(99)))
end
