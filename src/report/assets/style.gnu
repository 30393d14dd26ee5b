# The look of every figure in this folder. Each script sets `name`, `width`, `height` and `format`, then
# loads this file. After a change, draw a figure again with: gnuplot NAME.gp
reset
set encoding utf8
set minussign
if (format eq 'svg') {
  set terminal svg size width,height dynamic font 'sans-serif,14' background 'white' rounded
  marker = 1.0
}
if (format eq 'pdf') {
  # 160 pixels to the inch: a plain figure fills one column of a journal, and a wide one the page.
  set terminal pdfcairo size width/160.0 in,height/160.0 in font 'sans-serif,12' fontscale 0.39 linewidth 0.8 \
    dashlength 1 background 'white' rounded
  marker = 0.55
}
if (format eq 'png') {
  set terminal pngcairo size 2*width,2*height font 'sans-serif,10.5' fontscale 2 linewidth 2 dashlength 1.6 \
    background 'white' rounded
  marker = 2.6
}
set output name.'.'.format

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
set linetype 1 linecolor rgb '#0072b2' linewidth 2
set linetype 2 linecolor rgb '#d55e00' linewidth 2
set linetype 3 linecolor rgb '#009e73' linewidth 2
set linetype 4 linecolor rgb '#000000' linewidth 2
set linetype 5 linecolor rgb '#e69f00' linewidth 2
set linetype 6 linecolor rgb '#56b4e9' linewidth 2
set linetype 7 linecolor rgb '#cc79a7' linewidth 2
set linetype cycle 7
set dashtype 2 (6, 6)
set dashtype 3 (1, 4)
set dashtype 4 (8, 5, 1, 5)
ink = '#222222'
faint = '#8a8a8a'

# Brewer's diverging blue to red. Its range is always centred on the flat film, or on zero.
set palette defined (0 '#053061', 1 '#2166ac', 2 '#4393c3', 3 '#92c5de', 4 '#d1e5f0', 5 '#f7f7f7', \
                     6 '#fddbc7', 7 '#f4a582', 8 '#d6604d', 9 '#b2182b', 10 '#67001f')

set border linewidth 1 linecolor rgb ink
set tics out nomirror scale 0.6, 0.3
set format '%h'
set xtics offset 0, 0.4
set ytics offset 0.4, 0
set xlabel offset 0, 0.7
set x2label offset 0, -1.0
set style line 100 linetype 1 linewidth 0.6 linecolor rgb '#e4e4e4'
set key tmargin center horizontal noenhanced noautotitle Left reverse samplen 2.5 spacing 1.1
set datafile missing 'nan'
