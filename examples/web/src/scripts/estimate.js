const MINUTES_PER_LOCK = 15;

/** A boat ahead holds us up once, as it then stays a lock ahead. */
window.estimate = ({ locks, boats }) => (locks > 0 ? (locks + (boats ?? 0)) * MINUTES_PER_LOCK : 0);
