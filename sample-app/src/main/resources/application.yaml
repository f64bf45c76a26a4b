lanyard:
  strict: true
  except-routes: GET /style.css
  roles:
    commenter:
      permissions: comments:write
    writer:
      inherits: commenter
      permissions: posts:write, posts:edit
    admin:
      inherits: writer
      permissions: posts:*, users:manage
  # Both secrets are new at every start, as the database is. LANYARD_SIGNER_SECRET and OAUTH_COOKIE_SECRET replace them.
  cookie:
    secret: ${random.value}
  signer:
    secret: ${random.value}
    issuer: blog
    kinds:
      access:
        lifetime: 15m
      refresh:
        lifetime: 7d
  login:
    chooser: true
  # Only for development mode. Short tokens let you watch a session refresh while you click.
  dev:
    token-lifetime: 30s
    users:
      - username: alice
        roles: admin
      - username: bob
        roles: writer
      - username: carol
        roles: commenter

server:
  address: 127.0.0.1
  port: 8080
  tomcat:
    use-relative-redirects: true

spring:
  application:
    name: blog
  mvc:
    problemdetails:
      enabled: true

springdoc:
  api-docs:
    enabled: true
  swagger-ui:
    enabled: true
    # Without the top bar, whose logo has an inline style.
    layout: BaseLayout

management:
  endpoints:
    web:
      exposure:
        include: health, lanyard
