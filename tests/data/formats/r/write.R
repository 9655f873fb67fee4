# Writes the files in this folder, with made-up numbers: Rscript write.R. It needs the package zoo.
library(zoo)
y <- c(1.5, 2.5, NA, -999, 4.125, 0.5, 3, 1, 2, 7, 5, 6)
x <- c(7L, 4L, 9L, NA, 1L, 3L, 8L, 2L, 6L, 5L, 2L, 4L)
days <- seq(as.Date("2001-01-01"), by = "month", length.out = 12)
both <- cbind(y, x)
frame <- data.frame(date = days, y, x)
midnights <- function(zone) as.POSIXct(format(days), tz = zone)

saveRDS(frame, "frame.rds")
saveRDS(frame, "version_2_bzip2.rds", version = 2, compress = "bzip2")
saveRDS(frame, "ascii.rds", ascii = TRUE)
saveRDS(structure(frame, class = c("tbl_df", "tbl", "data.frame")), "tibble.rds")
saveRDS(data.frame(y, x, row.names = format(days)), "row_names.rds")
saveRDS(data.frame(when = midnights("Asia/Tokyo"), y, x), "tokyo.rds")
saveRDS(data.frame(when = structure(midnights("Europe/Berlin"), tzone = ""), y, x), "no_zone.rds")
saveRDS(data.frame(month = as.yearmon(days), y, x), "yearmon.rds")
saveRDS(data.frame(date = days, name = factor(rep(c("y", "x"), each = 12)), value = c(y, x)), "long.rds")
saveRDS(ts(both, start = 2001, frequency = 12), "ts.rds")
saveRDS(zoo(both, days), "zoo.rds")
# The attributes that the package xts gives to daily data.
seconds <- structure(as.numeric(midnights("UTC")), tzone = "UTC", tclass = "Date")
saveRDS(structure(both, index = seconds, class = c("xts", "zoo")), "xts.rds")
saveRDS(list(data = frame, lags = 4), "list.rds")
save(days, y, x, file = "vectors.RData", compress = "xz")

lags <- 4
double <- function(x) 2 * x
line <- lm(x ~ 1, data.frame(x = c(1, 2, 4)))
save(frame, lags, double, line, file = "session.RData")

gdp <- ts(x, start = c(1959, 2), frequency = 4)
save(frame, gdp, file = "two_tables.RData")
saveRDS(data.frame(y, x)[12:1, ], "reversed.rds")
