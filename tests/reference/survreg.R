# Writes survreg.csv. From the repository's root, with R's survival package:
#     Rscript tests/reference/survreg.R > tests/reference/survreg.csv
library(survival)

control <- survreg.control(rel.tolerance = 1e-13, iter.max = 200)
cat("file,family,sharing,side,location,scale,log_likelihood\n")
for (file in c("carbon_hybrid", "carbon_progressive", "jute_progressive_hybrid")) {
  rows <- read.csv(sprintf("experiments/data/%s.csv", file))
  units <- rbind(rows, transform(rows[rep(seq_len(nrow(rows)), rows$removed), ], status = 0))
  for (family in c("weibull", "normal", "lognormal")) {
    dist <- if (family == "normal") "gaussian" else family
    common <- survreg(Surv(time, status) ~ sample - 1, units, dist = dist, control = control)
    own <- lapply(split(units, units$sample), function(one) {
      survreg(Surv(time, status) ~ 1, one, dist = dist, control = control)
    })
    total <- sum(sapply(own, logLik))
    for (side in c("stress", "strength")) {
      line <- "%s,%s,%s,%s,%.12g,%.12g,%.12g\n"
      location <- coef(common)[[paste0("sample", side)]]
      cat(sprintf(line, file, family, "common", side, location, common$scale, logLik(common)))
      cat(sprintf(line, file, family, "separate", side, coef(own[[side]]), own[[side]]$scale, total))
    }
  }
}
