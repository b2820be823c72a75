<# A problem's figure. It is no function of `document`, since a user's older copy of that would lack it. #>
#together(layout(line => {
  let path = "<< figure | picture >>"
  let picture = image(path, height: 45mm)
  let is-wide = measure(picture).width > line.width
  block(width: 100%, align(center, if is-wide { image(path, width: 100%) } else { picture }))
}))
