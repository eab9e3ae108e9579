#!/usr/bin/env lua
-- Every form of Lua 5.4, at least once.
--[==[ A long comment, which ]] does not end. ]==]

local Queue <const>, log = {}, nil
Queue.__index, Queue["size"] = Queue, 0

function Queue.new(...)
  return setmetatable({ first = 1; ["last"] = select("#", ...), ..., }, Queue)
end

function Queue:push(item, ...)
  self.last = self.last + 1;
  self[self.last] = item
  return;
end

local function classify(n)
  if n < 0 or n > 1e3 then
    return 'far'
  elseif n <= .5 and n >= 0x.1p-4 then
    return [[near]]
  elseif not (n ~= 3.) == true then
    return [=[three ]]]=]
  else
    return false
  end
end

local escapes = "\a\b\f\n\r\t\v\\\"\'\0\65\255\x41\u{20AC}\z
                 and\
so on"

do
  local file <close> = nil
  local bits = ~0xFF & 1 << 4 | 0XA >> 1 ~ 3
  local sum = -2 ^ -3 ^ 2 * #escapes / 4 // 5 % 6 - 7E+1
  log = function() return bits .. " " .. sum end
end

for i = 1, 3 do Queue.new():push(i) end
for i = 10, 1, -2 do
  if i == 4 then goto continue end
  (log or print) { i }
  ::continue::
end
for key, value in pairs {} do print "entry" print(key, value) end
while true do break end
repeat local close = classify(1):upper() until close

return Queue, log
